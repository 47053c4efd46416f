fields:
  name: {type: string, unique: true}
  hits: {type: int, default: 0}
  price: {type: number, required: false}
  at: {type: time, required: false}
  tags: {type: list<string>, default: []}
  up: {type: counter, required: false}
