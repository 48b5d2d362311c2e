-- The tariff of a metering point that became half-hourly aggregated. A notice within five working days applies from
-- that day. Otherwise it is Domestic Aggregated, and a later notice applies from the first of the next month.
-- Law: DCUSA Clauses 30.18-30.22
-- Key: mpan, from_date
-- When: tariff_notices
with migrations as (
    select distinct mpan, migration_date from tariff_notices
),

deadlines as (
    select mpan, migration_date + later.days_after::integer as deadline
    from migrations
    cross join range(1, 20) as later (days_after)
    anti join bank_holidays on migration_date + later.days_after::integer = bank_holidays.holiday
    where isodow(deadline) <= 5
    qualify row_number() over (partition by mpan order by days_after) = 5
),

starts as (
    select
        mpan,
        migration_date as from_date,
        date '0001-01-01' as notice_date,
        'Domestic Aggregated' as tariff,
        'default' as basis
    from migrations
    union all
    select
        mpan,
        if(notices.notice_date <= deadlines.deadline, notices.migration_date, last_day(notices.notice_date) + 1),
        notices.notice_date,
        notices.tariff,
        if(notices.notice_date <= deadlines.deadline, 'notified in time', 'notified later')
    from tariff_notices as notices
    join deadlines using (mpan)
    where notices.notice_date is not null
),

standing as (
    select mpan, from_date, tariff, basis from starts
    qualify row_number() over (partition by mpan, from_date order by notice_date desc) = 1
)

select
    mpan,
    tariff,
    from_date,
    lead(from_date) over (partition by mpan order by from_date) - 1 as to_date,
    basis
from standing
