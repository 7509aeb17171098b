name(chr_agg).
title('Constraint Handling Rules with aggregates, on a C++ engine').
version('0.1.0').
pack_version(2).
author('The chr_agg authors', '').
keywords([chr, constraints, rules, aggregates]).
requires(prolog >= '9.0.4').
