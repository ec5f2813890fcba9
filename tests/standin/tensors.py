"""The stand-in's tensors, and CUDA's rules for operations on them."""

import torch
from torch.utils._python_dispatch import TorchDispatchMode, return_and_correct_aliasing

from tests.standin import tally

CUDA, CPU = torch.device("cuda", 0), torch.device("cpu")
COMPOSITE = torch._C.DispatchKey.CompositeImplicitAutograd

INDEXING = {"index", "index_put", "index_put_", "_index_put_impl_"}
# Their results, or their results' sizes, are needed on the host.
WAITING = {"_local_scalar_dense", "equal", "nonzero", "masked_select", "bincount"}
WAITING |= {"_unique2", "unique_consecutive", "_linalg_check_errors", "_linalg_eigh", "linalg_eig"}
WITHOUT_KERNEL = {"empty", "empty_like", "empty_strided", "new_empty", "new_empty_strided"}
WITHOUT_KERNEL |= {"resize_", "_unsafe_view", "unsafe_split", "unsafe_split_with_sizes"}
WITHOUT_KERNEL |= {"is_same_size", "_local_scalar_dense", "_linalg_check_errors"}
# Other operations take a CPU tensor of no dimensions as a number.
WITHOUT_HOST_SCALARS = {"cat", "stack", "mm", "addmm", "bmm", "baddbmm"}
WITHOUT_HOST_SCALARS |= {"gather", "index_select", "scatter_add", "searchsorted"}
# From the documentation of torch.use_deterministic_algorithms. That also names cumsum, which
# has been deterministic since 2.6: see ScanUtils.cuh among torch's headers.
NOT_DETERMINISTIC = {"nll_loss2d_forward", "histc", "put_"}
NOT_DETERMINISTIC |= {"_adaptive_avg_pool2d_backward", "adaptive_max_pool2d_backward"}
NOT_DETERMINISTIC |= {"reflection_pad1d_backward", "upsample_linear1d_backward"}


class GpuTensor(torch.Tensor):
    """Says `cuda:0`, and keeps its numbers in the CPU tensor `held`."""

    __torch_function__ = torch._C._disabled_torch_function_impl

    @staticmethod
    def __new__(cls, held):
        layout = {"strides": held.stride(), "storage_offset": held.storage_offset()}
        tensor = cls._make_wrapper_subclass(
            cls, held.shape, dtype=held.dtype, device=CUDA, **layout
        )
        tensor.held = held
        return tensor

    @classmethod
    def __torch_dispatch__(cls, operation, types, args=(), kwargs=None):
        return dispatch(operation, args, kwargs or {})

    def __repr__(self):
        return f"GpuTensor({self.held})"

    def __reduce_ex__(self, protocol):
        return self.held.__reduce_ex__(protocol)

    def tolist(self):
        tally.wait("tolist")
        return self.held.tolist()

    def numpy(self, force=False):
        if not force:
            raise TypeError("can't convert cuda:0 device type tensor to numpy")
        return self.detach().cpu().numpy()


class GpuMode(TorchDispatchMode):
    """Catches also the operations that have no GPU tensor yet, such as `zeros(device="cuda")`."""

    def __torch_dispatch__(self, operation, types, args=(), kwargs=None):
        return dispatch(operation, args, kwargs or {})


def dispatch(operation, args, kwargs):
    tensors = []
    _each_tensor(tensors.append, (args, tuple(kwargs.values())))
    devices = [each for each in (*args, *kwargs.values()) if isinstance(each, torch.device)]
    if not any(map(on_gpu, tensors)) and not any(device.type == "cuda" for device in devices):
        return operation(*args, **kwargs)
    if torch._C._dispatch_has_kernel_for_dispatch_key(operation.name(), COMPOSITE):
        with GpuMode():  # inference mode hands these over whole
            return operation._op_dk(COMPOSITE, *args, **kwargs)
    name = operation.overloadpacket.__name__
    ends_on_gpu = on_gpu(args[0]) if name == "copy_" else kwargs.get("device") != CPU
    if name in ("_to_copy", "copy_"):
        _count_transfer(name, args, kwargs, ends_on_gpu)
    else:
        _enforce_rules(operation, name, args, kwargs, tensors)
    if name in WAITING or (operation is torch.ops.aten.repeat_interleave.Tensor and not kwargs):
        tally.wait(name)
    result = _on_host(operation, name, args, kwargs)
    if not (operation.is_view or name in WITHOUT_KERNEL or _reshapes_in_place(operation)):
        tally.kernels[name] += 1
        _each_tensor(lambda tensor: tally.dtypes.add(tensor.dtype), result)
    return _wrapped(operation, args, kwargs, tensors, result) if ends_on_gpu else result


def on_gpu(tensor):
    return isinstance(tensor, GpuTensor)


def _count_transfer(name, args, kwargs, ends_on_gpu):
    source = args[1] if name == "copy_" else args[0]
    if on_gpu(source) == ends_on_gpu:
        return
    if not (kwargs.get("non_blocking") or any(args[2:])):
        tally.wait("a copy to the GPU" if ends_on_gpu else "a copy to the host")
    elif ends_on_gpu and not getattr(source, "pinned", False):
        tally.pageable_copies[tally.line()] += 1


def _enforce_rules(operation, name, args, kwargs, tensors):
    on_host = [tensor for tensor in tensors if not on_gpu(tensor)]
    if name in INDEXING and on_gpu(args[0]):
        indices = [index for index in args[1] if index is not None]
        if any(index.dtype == torch.bool or not on_gpu(index) for index in indices):
            tally.wait("an index that is a mask, or on the host,")
        on_host = [tensor for tensor in on_host if not any(tensor is index for index in indices)]
    mixes = len(on_host) < len(tensors) and not name.startswith("_pack_padded")
    for tensor in on_host if mixes else ():
        is_written = operation._schema.is_mutable and tensor is args[0]
        if tensor.dim() or is_written or name in WITHOUT_HOST_SCALARS:
            raise RuntimeError(f"Expected all tensors to be on the same device, in {operation}")
    if (generator := kwargs.get("generator")) is not None and generator.device.type != "cuda":
        raise RuntimeError("Expected a 'cuda' device type for generator but found 'cpu'")
    strict = torch.are_deterministic_algorithms_enabled()
    if strict and name in NOT_DETERMINISTIC:
        raise RuntimeError(f"{name} has no deterministic implementation, at {tally.line()}")


def _on_host(operation, name, args, kwargs):
    def held(tensor):
        return tensor.held if on_gpu(tensor) else tensor

    args = _each_tensor(held, args)
    kwargs = {k: CPU if k == "device" else _each_tensor(held, v) for k, v in kwargs.items()}
    with torch.inference_mode(False), torch.no_grad():
        # Only CUDA's softmax reads half precision and gives float32, and the reverse going back.
        if name in ("_softmax", "_log_softmax") and args[2]:
            return operation(args[0].float(), args[1], False)
        if name.endswith("softmax_backward_data") and args[3] != args[0].dtype:
            return operation(*args[:3], args[0].dtype).to(args[3])
        return operation(*args, **kwargs)


def _wrapped(operation, args, kwargs, tensors, result):
    if operation is torch.ops.aten._pack_padded_sequence.default:
        return GpuTensor(result[0]), result[1]  # the batch sizes stay on the host
    if _reshapes_in_place(operation):
        return return_and_correct_aliasing(operation, args, kwargs, GpuTensor(result))
    if operation.is_view and args[0].is_inference() != torch.is_inference_mode_enabled():
        with torch.inference_mode(args[0].is_inference()):  # a view is of its base's kind
            return _each_tensor(GpuTensor, result)
    written = [tensor for tensor in tensors if on_gpu(tensor) and operation._schema.is_mutable]
    owners = {id(tensor.held): tensor for tensor in written}
    return _each_tensor(lambda t: owners[id(t)] if id(t) in owners else GpuTensor(t), result)


def _reshapes_in_place(operation):
    return torch.Tag.inplace_view in operation.tags


def _each_tensor(function, nested):
    """Like torch's `tree_map_only`, which would double the stand-in's time."""
    if isinstance(nested, torch.Tensor):
        return function(nested)
    if type(nested) in (list, tuple):
        return type(nested)(_each_tensor(function, each) for each in nested)
    return nested
