# worker --home app/examples run import-photos dir=~/Pictures
#
# The media import in YAML. plugins/MediaImport.java is one in Java.
title: Import ${{ data.dir }}
description: Saves a record for each picture in a folder.

inputs:
  dir: {type: path, label: Folder to import}

steps:
  - name: scan
    for-each: {files: "${{ data.dir }}"}
    filter: "!item.endsWith('.thumb.jpg')"
    parallel: 4
    # A file that is no picture is listed by `worker failed-items`.
    on-error: continue
    do:
      - name: inspect
        run: |
          case $(od -An -tx1 -N3 "$ITEM" | tr -d ' ') in
            ffd8ff) format=jpeg ;;
            89504e) format=png ;;
            474946) format=gif ;;
            *) echo "not a JPEG, PNG or GIF picture"; exit 1 ;;
          esac
          printf 'format=%s\nbytes:=%s\n' "$format" "$(stat -c %s "$ITEM")" >> "$WORKER_OUTPUT"

      # With `match`, a second import changes a picture's record instead of adding one.
      - name: save
        uses: record.save
        with:
          type: photo
          match: {path: "${{ item }}"}
          values: {format: "${{ data.format }}", bytes: "${{ data.bytes }}"}
