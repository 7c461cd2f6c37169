rls:
  headers: [classic, ietf-12, x]
  identity.jwt.secret: only-for-tests-only-for-tests-only-for-tests
  ip-lists.blacklist: [198.51.100.7]
  rules:
    - {ruleId: limited, match: /limited/**, limit: 2, window: 1h, quota: {perMonth: 9}}
    - {ruleId: trial, match: /limited/**, limit: 1, window: 1h, shadow: true}
    - {ruleId: places, match: /held/**, algo: concurrency, limit: 9, window: 1m, failPolicy: local}
    - {ruleId: paced, match: /held/**, algo: leaky_bucket, limit: 10, window: 1s, maxDelayMs: 1000}
    - {ruleId: failures, match: /held/**, limit: 9, window: 1h, chargeOn: [401]}
    - {ruleId: sleepy, match: /sleepy/**, limit: 9, window: 1h, dims: [sleepy]}
