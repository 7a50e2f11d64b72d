# What the paper says. Each claim has an id and its place in the paper.

# A number, with the digits that are printed.
- {id: r0, where: Section 3, quantity: R0, printed: "2.369"}
- {id: endemic, where: Table 2, quantity: "[endemic.S, endemic.I]", printed: ["2110.5", "45.63"]}

# A value read off a plot.
- {id: peak-day, where: Figure 2, quantity: peak_time(I), printed: "45", about: true}

# A formula. It must be the same function of the parameters as the one that the equations give.
- id: r0-formula
  where: Equation 5
  quantity: R0
  formula: beta*sigma*mu/((sigma + mu)*(gamma + mu)*(nu + mu))

# A statement, which may compare scenarios.
- id: lower-peak
  where: Figure 3
  says: Faster vaccination lowers the peak
  holds: decreasing(across(vaccination, peak(I)))

# A theorem, tested at random parameter values.
- {id: theorem1, where: Theorem 1, whenever: R0 < 1, holds: stable(dfe)}
