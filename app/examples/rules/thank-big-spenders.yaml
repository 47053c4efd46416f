# Try it: worker emit order.placed order=42 && worker run-next
title: Thank big spenders
on: order.placed
if: event.order.total > 100
then:
  - uses: log
    with:
      message: "Thank ${{ event.order.customer.email }} for order ${{ event.order.id }}"
