label: An order was placed
group: Shop
fields:
  order: order
