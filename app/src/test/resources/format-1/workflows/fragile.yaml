steps: [{name: a, retry: {max-attempts: 1}, run: 'test -e mended || { echo not yet mended; exit 1; }'}]
