description: The time bands of metered and of unmetered supplies, and the unit rate that each is charged at.
law: Schedule 16 ¶40
columns: [scheme, band, component]
rows:
  - [metered, red, unit_rate_1]
  - [metered, amber, unit_rate_2]
  - [metered, green, unit_rate_3]
  - [unmetered, black, unit_rate_1]
  - [unmetered, yellow, unit_rate_2]
  - [unmetered, green, unit_rate_3]
