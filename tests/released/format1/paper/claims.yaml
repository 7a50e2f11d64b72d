- {id: r0-formula, where: Equation 4, quantity: R0, formula: β/γ}
- {id: r0, where: Section 3, quantity: R0, printed: "5.866"}
- id: endemic
  where: Section 3
  quantity: "[endemic.S, endemic.I, endemic.R]"
  printed: ["17048", "231.7", "82721"]
- {id: peak-day, where: Figure 2, quantity: peak_time(I), printed: "32", about: true}
