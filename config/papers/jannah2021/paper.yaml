format: 1
title: SEIR model of COVID-19 with a vaccination parameter
citation: >-
  M. Jannah, M. A. Karim and Y. Yulida (2021). Analisis kestabilan model SEIR untuk penyebaran
  COVID-19 dengan parameter vaksinasi. BAREKENG 15(3), 535–542.
extracted: true
decimal: ","

model:
  equations:  # (5) to (8)
    s: mu - (alpha*i + mu + v)*s
    e: alpha*i*s - (beta + mu)*e
    i: beta*e - (mu_1 + delta + mu)*i
    r: delta*i + v*s - mu*r
  infected: [e, i]
  own_new_infections:  # Section 3.2.2 counts progression as new infection
    e: alpha*i*s
    i: beta*e
  total: 1

time_unit: days
unit: fraction of the population

scenarios:
  table2: {until: 600, solver: {method: rk4, step: "0,1"}}
  table3: {until: 1000, solver: {method: rk4, step: 0}}
  table3_usable_step: {from: table3, solver: {method: rk4, step: "0,1"}}

notation:
  A: (mu + v)*R0
  B: beta + mu
  C: mu_1 + delta + mu
  D: alpha*beta*mu/(R0*(mu + v))
  E: alpha*beta*mu/R0

assumptions:
  - The original images are not available, so the figures follow the captions and the text.
  - No initial values are given. We take s = 0.9, e = 0.05, i = 0.05 and r = 0. Only the figures and the claims about them depend on this.
  - The unit of time is not given. We take days, as 1/β = 14 suggests.
  - The order of the Runge–Kutta method is not given. We take the classical fourth-order one.
  - The step for Table 3 is printed as 0. Scenario table3_usable_step repeats that run with the step of Table 2.
  - Table 3 writes ν where the equations write v. They are one parameter.
  - δ is 7.344e-7 in Table 2 and 7.344e-3 in Table 3. Each is used as printed.
  - From equation 13 on, R0 means that formula, which is the standard R0.

figures:
  1: {diagram: true, caption: Compartments and flows of the SEIR model.}
  2: {scenario: table2, caption: "The approach to the disease-free equilibrium, with Table 2."}
  3: {scenario: table3, caption: "The approach to the endemic equilibrium, with Table 3."}

explore: {scenario: table3, control: v, against: alpha, outcome: i}
