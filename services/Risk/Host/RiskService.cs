using Mpi.Hosting;
using Mpi.Risk.Domain;

namespace Mpi.Risk.Host;

internal sealed class RiskService() : Stage<RiskLane, CompositesCalculated, MandatesClassified>(Role.Risk, "mandates-classified");
