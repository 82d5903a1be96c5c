# From SIAC's notice of 19 March 2020.
format: 1
title: OPRA's extended session in 2020
otherLine: 94
ranges:
  - { line: 91, from: A, to: SPX calls }
  - { line: 92, from: SPX puts, to: TZZZZ }
  - { line: 93, from: U, to: VIX calls }
  - { line: 94, from: VIX puts, to: ZZZZZ }
