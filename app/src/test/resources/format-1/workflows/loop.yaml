steps:
  - name: each
    for-each: {command: seq 6}
    on-error: continue
    run: |
      [ "$ITEM" != 2 ]
      [ "$ITEM" != 4 ] || [ -e mended ] || kill -9 "$PPID"
      echo "$ITEM" >> items
