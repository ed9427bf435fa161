function mpc = link
mpc.baseMVA = 100;
mpc.bus = [
    1 3  0 0 0 0 1 1 0 0 1 1.1 0.9
    2 3 47 0 0 0 1 1 0 0 1 1.1 0.9
];
mpc.gen = [
    1 0 0 50 -50 1 100 1 100 0
    2 0 0 50 -50 1 100 1 100 0
];
mpc.branch = [];
mpc.gencost = [2 0 0 2 20 0; 2 0 0 2 60 0];
mpc.dcline = [1 2 1 0 0 0 0 1 1 0 80 0 0 0 0 1 0.04];
