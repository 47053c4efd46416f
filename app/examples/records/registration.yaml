label: Registration
plural: Registrations
parent: course
fields:
  course: {type: course, label: Course}
  email: {type: string, label: Email}
