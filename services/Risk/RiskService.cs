using Mpi.Hosting;

namespace Mpi.Risk;

internal sealed class RiskService() : Stage<RiskLane, CompositesCalculated, MandatesClassified>(Role.Risk, "mandates-classified");
