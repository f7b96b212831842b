"""The valuation engine, on arrays.

Time runs down axis 0 and scenarios along axis 1. An input that a batch does not vary keeps a single
column and is broadcast. One valuation is a batch of one, so grids and simulations run this same code.
"""
