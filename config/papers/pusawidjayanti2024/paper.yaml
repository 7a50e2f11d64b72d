format: 1
title: SEAIQR model of COVID-19 with vaccination
citation: >-
  K. Pusawidjayanti and G. P. R. Wulan (2024). Efek vaksinasi pada model SEAIQR penyebaran
  penyakit COVID-19.
extracted: true
decimal: ","

model:
  equations:  # system (1)
    S: p - alpha*S*(sigma_1*E + sigma_2*I + sigma_3*A)/N - (v + mu)*S
    E: alpha*S*(sigma_1*E + sigma_2*I + sigma_3*A)/N - (d_1 + d_2 + omega + mu)*E
    A: d_1*E - (b_1 + mu)*A
    I: d_2*E - (b_2 + mu + delta)*I
    Q: b_1*A + omega*E + b_2*I - (mu + beta)*Q
    R: v*S + beta*Q - mu*R
  definitions:
    N: S + E + A + I + Q + R
  infected: [E, A, I, Q]

until: 100
time_unit: days
unit: people

sweeps:
  v: {parameter: v, values: ["0,38", "0,5", "0,7", "1"]}

notation:
  U: endemic.S
  V: endemic.E
  W: endemic.A
  X: endemic.I

assumptions:
  - The original images are not available, so the figures follow the captions and the text.
  - Table 2 lists θ₁ and θ₂, and the model uses d₁ and d₂. We take d₁ = θ₁ and d₂ = θ₂.
  - R(0) is not given. We take 0.
  - Neither the horizon nor the unit of time is given. We take 100 days, by when S has settled.
  - The point groups thousands, so p = 10.590 is 10,590 people a day. Then p/μ is S(0), which Table 1 gives in millions.
  - The equations write ν and the text v for the vaccination rate. They are one parameter, with 0.38 as its default.
  - Two captions carry the number 3, and the first two are out of order. Figures are numbered as the text refers to them.
  - The abstract's "significantly" is read as a change in I of at least 1% at some time.

figures:
  1: {diagram: true, caption: Compartments and flows of the SEAIQR model.}
  2: {scenario: v_1, log: true, marks: [s-v038], caption: All compartments with v = 0.38.}
  3: {scenario: v_2, log: true, marks: [s-v05], caption: All compartments with v = 0.5.}
  4: {scenario: v_3, log: true, marks: [s-v07], caption: All compartments with v = 0.7.}
  5: {scenario: v_4, log: true, marks: [s-v1], caption: All compartments with v = 1.}

explore: {control: v, against: alpha, outcome: I}
