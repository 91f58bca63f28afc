airport('LIS', lisbon).
airport('MAD', madrid).
airport('CDG', paris).
airport('BER', berlin).
