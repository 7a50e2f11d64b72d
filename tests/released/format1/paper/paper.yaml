format: 1
title: SIR with births and deaths
model:
  equations:
    S: Λ - β*S*I/N - μ*S
    I: β*S*I/N - (γ + μ)*I
    R: γ*I - μ*R
  definitions:
    N: S + I + R
  infected: [I]
until: 150
time_unit: days
unit: people
assumptions:
  - Neither R(0) nor the horizon is given. We take 0 and 150 days.
figures:
  1: {diagram: true}
  2: {marks: [peak-day], caption: The first wave.}
