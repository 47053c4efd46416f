# A folder of JSON files stands in for a shop. With a database, the load would be
#   {database: shop, sql: "select * from customers where id = :ref"}
label: Customer
load:
  command: cat "shop/customer-$(basename -- "$REF").json"
properties:
  name: string
  email: string
  country: string
