label: Group
plural: Groups
parent: course
fields:
  course: {type: course, label: Course, unique: true}
  name: {type: string, label: Name}
