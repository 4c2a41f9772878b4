days: 14
