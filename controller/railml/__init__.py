"""railML 3: the crossings, their detectors, signals and boards, and nothing else."""

# What railML has no words for (our ids, types and styles) travels in designators of this register.
REGISTER = "_level-crossing/"
