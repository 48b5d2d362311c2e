-- Each file's time zone, stamps and unit are proved by its data, or given in layout.yaml.
-- Checks: history_files
-- Severity: warning
select
    scenario,
    min(file) as file,
    format(
        'In this file{}, {}. If that is wrong, every figure moves: confirm it in settlement/layout.yaml.',
        if(count(*) > 1, format(' and {:,} more', count(*) - 1), ''), assumed
    ) as message
from history_files
where assumed != ''
group by scenario, assumed
