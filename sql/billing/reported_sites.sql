-- The rows of an LDNO's site-specific report, each with the LDNO tariff of its LLFC.
-- Law: Schedule 19 ¶3.1
-- Key: scenario, part
-- When: site_report
select
    report.scenario, report.part, report.ldno, report.invoice, report.mpan, report.month, report.llfc, report.days,
    report.rate_1_kwh, report.rate_2_kwh, report.rate_3_kwh,
    report.agreed_kva, report.exceeded_kva, report.chargeable_kvarh,
    llfc_tariffs.tariff as coded_tariff,
    portfolio_tariff(llfc_tariffs.tariff, report.boundary) as tariff
from site_report as report
left join llfc_tariffs
    on
        report.scenario = llfc_tariffs.scenario
        and report.llfc = llfc_tariffs.llfc
        and llfc_tariffs.measurement_class in ('', 'C', 'D')
qualify row_number() over (partition by report.scenario, report.part order by llfc_tariffs.measurement_class) = 1
