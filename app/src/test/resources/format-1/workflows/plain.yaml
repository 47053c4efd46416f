steps: [{name: a, uses: log, with: {message: hello}}]
