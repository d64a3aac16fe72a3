"""Split a budget between wind, PV and pumped storage, after Xu, Lang, Wen and Yang (2019).

Equation numbers in this package are those of that paper, "An Innovative Planning Method for the Optimal Capacity
Allocation of a Hybrid Wind–PV–Pumped Storage Power System".
"""
