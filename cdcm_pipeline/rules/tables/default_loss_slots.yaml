description: The usual four time slots of line loss factors, in UK clock time. A study replaces them in loss_slots.csv.
law: Central Networks' 2010 statement, Appendix B
columns: [slot, days, from_date, to_date, start, end]
rows:
  - [night, weekdays, "04-01", "03-31", "00:30", "07:30"]
  - [night, weekends, "04-01", "03-31", "00:30", "07:30"]
  - [winter peak, weekdays, "11-01", "02-29", "16:00", "19:00"]
  - [winter weekday, weekdays, "11-01", "02-29", "07:30", "16:00"]
  - [winter weekday, weekdays, "11-01", "02-29", "19:00", "20:00"]
  - [other, weekdays, "04-01", "03-31", "00:00", "00:30"]
  - [other, weekdays, "03-01", "10-31", "07:30", "20:00"]
  - [other, weekdays, "04-01", "03-31", "20:00", "24:00"]
  - [other, weekends, "04-01", "03-31", "00:00", "00:30"]
  - [other, weekends, "04-01", "03-31", "07:30", "24:00"]
