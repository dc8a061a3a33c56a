kind: summary
id: Table 14.2.3
title: [NT-proBNP by Visit, Safety Population]
data: adam.adlb
where: PARAMCD = 'NTPROBNP' and ANL01FL = 'Y'
by: [PARAM, AVISIT]
variables: [{var: AVAL, label: Value}, {var: PCHG, label: Change from baseline (%)}]
stats: [n, "{mean} ({sd})", median]
columns: [variable, statistic]
plot: {var: PCHG, to_scale: true}
