# Two thermal filaments that touch, with corrected noise.
filaments:
  - {radius: 0.02, youngs_modulus: 3e5, elements: 1, line: {from: [-0.5, 0, 0], to: [0.5, 0, 0]}}
  - {radius: 0.02, youngs_modulus: 3e5, elements: 1, line: {from: [0.1, -0.6, 0.04], to: [0.3, 0.4, 0.04]}}
fluid: {viscosity: 1e-3, kT: 0.004, noise: corrected}
contact: {penalty: 5e3, smoothing_gap: 0.01, intervals: 20}
time: {step: 1e-5, steps: 5}
solver: {tolerance: 1e-10}
output: {every: 2}
