steps: [{name: hear, wait-for: {event: ping, if: event.n == 2}, save-as: heard}]
