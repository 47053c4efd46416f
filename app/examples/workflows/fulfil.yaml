# worker --home app/examples run fulfil order=42 total=120
# worker --home app/examples run fulfil order=43 total=120 fail=ship
# worker --home app/examples run fulfil order=44 total=900
title: Order ${{ data.order }}
description: Reserves, charges and ships a pretend order, and takes it all back if a step fails.

inputs:
  order: int
  total: number
  fail: {label: Step to fail at, options: [reserve, charge, ship], required: false}

# So that a failure shows at once. A real order would keep the usual retries.
retry: {max-attempts: 1}

steps:
  - name: reserve
    run: sh shop/pretend.sh take
    undo: {run: sh shop/pretend.sh return}

  # Decide with `worker approve ID` or `worker reject ID`. A rejection returns the stock.
  - name: manager
    if: data.total > 500
    approve:
      prompt: Ship order ${{ data.order }} for ${{ data.total }}?
      timeout: 3d

  # The undo also runs if this very step fails, since the charge may have gone through.
  - name: charge
    run: sh shop/pretend.sh charge
    undo: {run: sh shop/pretend.sh refund}

  - name: ship
    run: sh shop/pretend.sh ship

finally:
  - name: report
    if: job.outcome == 'failed'
    uses: log
    with:
      message: "Order ${{ data.order }} was not shipped: ${{ job.error }}"
