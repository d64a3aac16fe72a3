"""Plan one day of a district's heat and power, after Wu, Tan, Wang, Liang and Zhou.

Equation numbers in this package are those of that paper, "Research on Multi-Objective Optimization Model for Hybrid
Energy System Considering Combination of Wind Power and Energy Storage".
"""
