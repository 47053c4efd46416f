{on: ping, then: [{uses: log, with: {message: off}}]}
