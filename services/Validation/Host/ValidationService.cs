using Mpi.Hosting;
using Mpi.Validation.Domain;

namespace Mpi.Validation.Host;

internal sealed class ValidationService()
    : StageService<ValidationState, IStageEvent, EntryValidated>(Role.Validation, "entry-validated")
{
    public override object MessageFor(object stored) => ((EntryValidated)stored).ToMessage();
}
