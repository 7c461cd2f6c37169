rls:
  store: memory
  rules:
    - {ruleId: address, match: /address/**, limit: 1, window: 1h, dims: [ip]}
    - {ruleId: host, match: /host/**, limit: 1, window: 1h, dims: [host]}
