label: Course
plural: Courses
order: title
fields:
  title: {type: string, label: Title, length: 200}
  kind: {type: string, label: Kind, options: {lecture: Lecture, seminar: Seminar, workshop: Workshop}}
  fee: {type: number, label: Fee, decimals: 2, min: 0, default: 0}
