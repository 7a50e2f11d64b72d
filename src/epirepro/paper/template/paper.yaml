# An invented paper that runs as it is. Replace each part with what your paper prints, mistakes included.
# Try:  epirepro check .      or      epirepro run . --out checked
format: 1
title: SEIR model with vaccination
citation: An invented example
# decimal: ","              # settles numbers such as 10.590, if the paper uses decimal commas

model:
  equations:                # compartment: right-hand side, with * for every product
    S: Lambda - beta*S*I/N - (nu + mu)*S
    E: beta*S*I/N - (sigma + mu)*E
    I: sigma*E - (gamma + mu)*I
    R: gamma*I + nu*S - mu*R
  definitions:
    N: S + E + I + R
  infected: [E, I]          # needed for R0 and the equilibria

until: 300                  # the time horizon
time_unit: days
unit: people

scenarios:                  # each column of parameters.csv is a scenario too
  lockdown:
    from: baseline
    schedule:
      40: {beta: 0.15}      # in force from day 40 on

sweeps:                     # gives the scenarios vaccination_1, vaccination_2 and vaccination_3
  vaccination: {parameter: nu, values: [0.001, 0.005, 0.02]}

assumptions:                # what the paper leaves out, and what you used instead
  - R(0) is not given. We take 0.

figures:                    # numbered as in the paper
  1: {diagram: true, caption: Compartments and flows.}
  2: {marks: [peak-day], caption: All compartments.}
  3: {sweep: vaccination, show: I, caption: The infected as vaccination speeds up.}
  4: {scenario: [baseline, lockdown], show: I, caption: The infected with and without a lockdown.}
