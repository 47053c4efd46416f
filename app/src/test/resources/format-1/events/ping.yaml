fields: {n: int}
