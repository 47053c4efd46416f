label: Order
load:
  command: cat "shop/order-$(basename -- "$REF").json"
properties:
  id: int
  total: number
  customer: {type: customer, from: customer_id}
