- model: input_shapes
  rule: a tenth of a table left in is named, and less is not
  given:
    input_rows:
      input_table: [volumes, volumes, volumes, outages, outages, outages]
      is_last_year: [false, false, true, false, false, true]
      row_key: [A, B, A, A, B, A]
      contents: [a, b, a, a, b, a]
      size: [10, 90, 10, 9, 91, 9]
      must_change: true
  expect: {input_table: volumes, expectation: figures_are_new, row_key: A}

- model: input_shapes
  rule: a subtotal may take off revenue outside the CDCM, and a zero does not make a sum of two lines
  given:
    input_rows:
      input_table: target_revenue
      is_last_year: false
      is_money_line: true
      row_key: &names [A, B, C, D, E, F]
      contents: *names
      position: [1, 2, 3, 4, 5, 6]
      kind: [allowed, outside_cdcm, allowed, allowed, allowed, allowed]
      size: [700, 200, 500, 40, 0, 40]
  where: row_key != 'A'
  expect: {expectation: [amounts_differ, no_line_is_a_subtotal], row_key: [F, C], other: [D, the 2 lines above it]}
