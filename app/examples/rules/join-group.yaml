title: Add each registration to its course's group
on: registration.created
if: event.record.course.kind in ['seminar', 'workshop']
then:
  - uses: record.find
    with: {type: group, match: {course: "${{ event.record.course.id }}"}}
    save-as: group
  # The rule that makes the group may be running at this very moment.
  - if: data.group == null
    uses: record.save
    with:
      type: group
      match: {course: "${{ event.record.course.id }}"}
      values: {name: "${{ event.record.course.title }} group"}
    save-as: group
  - uses: record.save
    with:
      type: member
      match: {group: "${{ data.group.id }}", email: "${{ event.record.email }}"}
