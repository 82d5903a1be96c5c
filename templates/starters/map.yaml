# What goes in which cell of the exchange's workbook. Pass this file to "certsheet fill" with --map.
# Put the workbook's own sheet names and cells in place of these; docs/fill.md lists what a cell can take.
format: 1
cells:
  Cover!B3: { firm: name }
  Tests!D2: { step: "1", field: answer }
