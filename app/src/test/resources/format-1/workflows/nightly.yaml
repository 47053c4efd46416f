{schedule: "30 2 * * *", steps: [{name: a, uses: log, with: {message: night}}]}
