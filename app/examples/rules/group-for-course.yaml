title: Make a group for each seminar and workshop
on: course.created
if: event.record.kind in ['seminar', 'workshop']
then:
  - uses: record.save
    with:
      type: group
      match: {course: "${{ event.record.id }}"}
      values: {name: "${{ event.record.title }} group"}
