label: Photo
plural: Photos
fields:
  path: {type: path, unique: true}
  format: {type: string, options: [jpeg, png, gif]}
  bytes: int
