function mpc = feeder
% A three-bus feeder, made for the tests. It's in kW and ohms until the last lines convert it.
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
	7	3	0	0	0	0	1	1	0	10	1	1.1	0.9;
	300001	1	1500	300	0	0	1	1	0	10	1	1.1	0.9;
	2	2	500	-100	0.1	0.5	1	1	0	10	1	1.1	0.9;
];
mpc.gen = [
	7	0	0	Inf	-Inf	1.02	0	1	10	0;
	2	0.2	0	1	-1	1	0	1	1	0;
];
mpc.branch = [
	7	300001	0.5	1	0	0	0	0	0	0	1	0	0;
	300001	2	1	2	0	5	0	0	1.01	0	1	-360	0;
];
mpc.gencost = [
	2	0	0	3	0.1	20	5	0;
	1	0	0	2	0	0	1	30;
];
mpc.bus_name = {
	'Source';
	'O''Hare; 50%';
	'End';
};
define_constants;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (mpc.bus(1, BASE_KV)^2 / mpc.baseMVA);
