# What `imtsbench results --paper-names` shows for each model and data set.
analogues: Analogues
channel-lstm: Channel-wise LSTM
climatology: Climatology
cogruode-hm: CoGRUODE-HM
cogruode-hv: CoGRUODE-HV
ct-gru: CT-GRU
cubic-spline: Cubic spline
deepvar: DeepVAR
dgm2-l: DGM²-L
dgm2-o: DGM²-O
dgm2-plus: DGM²+
dmm: DMM
dtw-1nn-d: DTW-1NN-D
dtw-1nn-i: DTW-1NN-I
ed-1nn: ED-1NN
gp-copula: GP-Copula
gp-scaling: GP-Scaling
grafiti: GraFITi
gru: GRU
gru-d: GRU-D
gru-dt: GRU-Δt
gru-i: GRU-I
gru-ode: GRU-ODE
hdmm: HDMM
hm-rnn: HM-RNN
ipn: IPN
kf: KF
kvae: KVAE
last-value: Last value
latent-ode: Latent ODE
latte-maf: LatTe-MAF
latte-realnvp: LatTe-RealNVP
lgnet: LGnet
linear: Linear
logistic: Logistic regression
lstm: LSTM
majority: Majority
mean: Mean
mgrn: mGRN
mgru-ode: mGRU-ODE
mice: MICE
missforest: MissForest
mkf: MKF
mlstm-fcn: MLSTM-FCN
mr-dmm: MR-DMM
mr-hdmm: MR-HDMM
mr-hdmm-plus: MR-HDMM+
mr-kf: MR-KF
mtan: mTAN
ode-lstm: ODE-LSTM
ode-rnn: ODE-RNN
phased-lstm: Phased LSTM
ridge: Ridge
rocket: ROCKET
seasonal-naive: Seasonal naive
softimpute: SoftImpute
t-patchgnn: t-PatchGNN
tapnet: TapNet
tempflow-maf: TempFlow-MAF
tempflow-realnvp: TempFlow-RealNVP
transformer-maf: Transformer-MAF
var: VAR
vec-lstm-copula: Vec-LSTM-Copula
vec-lstm-ind: Vec-LSTM-ind
vrnn: VRNN
weasel-muse: WEASEL+MUSE
xgboost: XGBoost

kddcup: KDD Cup 2018
lsst: LSST
physionet: PhysioNet 2012
ushcn: USHCN
