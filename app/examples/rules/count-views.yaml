title: Count the views of each page
on: page.viewed
then:
  - uses: record.increment
    with: {type: views, match: {url: "${{ event.url }}"}, field: hits}
