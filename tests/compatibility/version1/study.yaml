# What the specs of this study share. Paths start from this file.
libraries:
  adam: adam
  sdtm: sdtm
  raw: raw
control: Placebo
dictionaries:
  AE: Demo Events Dictionary 1.0
  MH: Demo Events Dictionary 1.0
  CM: Demo Drug Dictionary 1.0
page:
  header: [Study DEMO-301 (synthetic data)]
