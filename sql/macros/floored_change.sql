-- How far an adder moves a rate that may not fall below zero.
-- Law: Schedule 16 ¶94
create or replace macro floored_change(adder, slope, floor_rate) as greatest(slope * adder, -floor_rate)
