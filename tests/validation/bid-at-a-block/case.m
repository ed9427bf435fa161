function mpc = bid
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 0 1 1.1 0.9];
mpc.gen = [
    1 0 0 50 -50 1 100 1 100   0
    1 0 0  0 -12 1 100 1   0 -60
];
mpc.branch = [];
mpc.gencost = [
    1 0 0 3   0     0  40   800 100 2900
    1 0 0 3 -60 -2250 -30 -1500   0    0
];
