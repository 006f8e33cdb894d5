"""The 22 real-world instances of CEC 2011 (Das and Suganthan, 2010), numbered as in the iADE paper.

Where the organisers' program departs from their report, these follow the program, because published
results come from it. Each problem's ``notes`` name its quirks.
"""
