# The house style of the CDISC pilot's study report. The data is not shipped:
#   trialsql run specs/examples/cdiscpilot --lib adam=PATH --lib sdtm=PATH
control: Placebo
defaults:
  adsl: adam.adsl
  arms: [Placebo, Xanomeline Low Dose, Xanomeline High Dose]
style:
  cell: "{n} ({pct}%)"
  zero: "0"
  significant: 15       # round as SAS does
  negative_zero: true   # the report prints -0.0
page:
  font: Courier New
  header:
    left: ["Protocol: CDISCPILOT01", "Population: {population}"]
    right: "Page {page} of {pages}"
  footer:
    left: "Source: {program}"
    right: "{datetime}"
  fields: {population: Safety}   # a spec on another population says page: {fields: {population: Efficacy}}
  date_format: "%H:%M %A, %B %d, %Y"
  footnotes_at: foot
