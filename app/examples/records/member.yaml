label: Member
plural: Members
parent: group
fields:
  group: {type: group, label: Group}
  email: {type: string, label: Email}
