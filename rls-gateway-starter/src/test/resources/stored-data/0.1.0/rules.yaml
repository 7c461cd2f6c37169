rls:
  rules:
    - ruleId: tokens
      description: Every kind of field that this release has
      match: /api/{tenant}/**
      exclude: [/api/*/health]
      methods: [GET, POST]
      routes: [api]
      client: user
      when: {"header:X-Plan": [free, pro]}
      priority: 3
      algo: token_bucket
      limit: 10
      window: 1h
      burst: 2
      dims: [user_id]
      onMissing: skip
      costs: {"POST /api/a/upload": 4}
      overrides:
        - {when: {"header:X-Plan": pro}, limit: 100}
      chargeOn: [2xx, 401]
      failPolicy: local
      quota: {perDay: 50}
      breaker: {enabled: true, rlDenyThreshold: 1, minOpenMs: 600000}
    - ruleId: sliding
      match: none
      algo: sliding_window
      limit: 500
      window: 1h
      quota: {perMonth: 550}
      breaker: {enabled: true, rlDenyThreshold: 1, minOpenMs: 600000}
    - ruleId: leaky
      match: none
      algo: leaky_bucket
      limit: 10
      window: PT1H
      quota: {perHour: 50}
      breaker: {enabled: true, rlDenyThreshold: 1, minOpenMs: 600000}
