-- The periods of a stretch of readings as bits of one number, period 1 lowest.
-- Overlaps are then found without unpacking it.
create or replace macro period_mask(first_period, period_count) as ((1::bigint << period_count) - 1)
<< (first_period - 1)
