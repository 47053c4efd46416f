{on: ping, then: [{uses: record.increment, with: {type: counter, match: {name: pings}, field: hits}}]}
