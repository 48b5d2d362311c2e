description: How much settlement history is used, and what counts as enough. Only the three years are the law's.
law: Schedule 16 ¶43
columns: [years_averaged, years_before_charging_year, complete_share]
rows:
  - [3, 3, 0.98]
