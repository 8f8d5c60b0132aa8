//! The Rust side of `speed.py`: `rate INSTANCE.json ORDERS.txt` prints the CPU seconds that the bare kernel takes.

use std::hint::black_box;
use std::path::Path;

use cpu_time::ThreadTime;
use mombo::{Kernel, Order, ReadOptions};
use mombo_kernel::{Packed, Pricer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [instance, orders] = &arguments[..] else {
        println!("python/benches/speed.py runs this.");
        return Ok(());
    };
    let instance = mombo_sheets::read_path(Path::new(instance), &ReadOptions::default())?.instance;
    let orders = std::fs::read_to_string(orders)?;
    let orders: Vec<Order> =
        orders.lines().map(|line| Order::parse(line, instance.shop().jobs())).collect::<Result<_, _>>()?;
    let packed = Packed::new(&instance.searched(), instance.pinned(), instance.goal(), Kernel::from_env()?);
    let mut pricer = Pricer::new(&packed);
    let pass = |_| {
        let start = ThreadTime::now();
        for order in &orders {
            black_box(pricer.price(order));
        }
        start.elapsed().as_secs_f64()
    };
    println!("{}", (0..5).map(pass).fold(f64::INFINITY, f64::min));
    Ok(())
}
