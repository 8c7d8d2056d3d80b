// Functions whose symbols are mangled. It needs no C++ library.
namespace shapes
{
template <typename Length, int SIDES> struct Polygon {
    volatile Length side;

    __attribute__((noinline)) Length perimeter() const
    {
        return side * SIDES; // the perimeter
    }
};

__attribute__((noinline)) int area(int side)
{
    return side * side;
}

__attribute__((noinline)) int area(int width, int height)
{
    return width * height;
}
} // namespace shapes

int main(int count, char **)
{
    const shapes::Polygon<int, 4> square = {count};
    return square.perimeter() + shapes::area(count) + shapes::area(count, count + 1) - 7;
}
