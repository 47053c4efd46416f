label: View counter
plural: View counters
fields:
  url: {type: string, unique: true}
  hits: {type: int, default: 0}
