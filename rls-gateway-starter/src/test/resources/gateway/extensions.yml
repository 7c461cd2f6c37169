rls:
  store: memory
  headers: ietf-11
  identity.user-header: X-User-Id
  rules:
    - {ruleId: users, match: /users/**, limit: 1, window: 1h, dims: [user_id], onMissing: deny}
    - {ruleId: plans, match: /plans/**, limit: 1, window: 1h, overrides: [{when: {"claim:plan": gold}, limit: 3}]}
    - {ruleId: region, match: /region/**, limit: 1, window: 1h, dims: [region]}
    - {ruleId: tenant, match: /tenant/**, limit: 1, window: 1h, dims: [tenant]}
    - {ruleId: tenant-daily, match: /tenant/**, limit: 9, window: 1d, dims: [tenant]}
    - {ruleId: moody, match: /moody/**, limit: 9, window: 1h, dims: [moody], onMissing: deny}
    - {ruleId: zero, match: /zero/**, limit: 0, window: 1h}
    - {ruleId: keys, match: /keys/**, limit: 1, window: 1h}
