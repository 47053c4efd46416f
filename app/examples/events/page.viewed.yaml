label: A page was viewed
group: Site
fields:
  url: string
